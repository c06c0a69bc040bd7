"""What a road's tags or columns say about it, in any format: who may pass, when, how fast, and whether it is built."""
