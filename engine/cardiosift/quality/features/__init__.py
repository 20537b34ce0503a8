"""What is measured on a segment: the 43 features of Albaba 2021, and our own."""
