"""The files of ECG carts and Holter systems. Nothing about the patient is taken from them."""
