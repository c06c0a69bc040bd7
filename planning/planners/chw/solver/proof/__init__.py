"""Branch and price: how good a plan is proven to be."""
