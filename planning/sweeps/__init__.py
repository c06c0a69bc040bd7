"""One scenario over many values or areas: curves on a page, and batches that run unattended on many computers."""
