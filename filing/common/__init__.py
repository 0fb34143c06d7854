"""What all subjects of filing share: the case, and the bases of pages, forms and endpoints."""
