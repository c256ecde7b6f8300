"""The formats of one field, such as roads or telecommunications."""
