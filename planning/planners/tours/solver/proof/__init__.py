"""What is proven about a front."""
