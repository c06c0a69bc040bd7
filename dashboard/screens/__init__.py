"""The pages, and the widgets that they share. (Streamlit gives a folder called "pages" a meaning of its own.)"""
