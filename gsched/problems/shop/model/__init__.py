"""What a shop is: its instance and builder, its objective, its arrays for the kernels, and its checker."""
