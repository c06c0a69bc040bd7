"""Messages for people, in their language: how they are written, the catalogues, and whose language is in force."""
