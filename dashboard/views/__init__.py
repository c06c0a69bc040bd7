"""What screen and paper both show: a described plan, its scene, comparisons, curves and style. No Streamlit."""
