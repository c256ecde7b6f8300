"""Bytes, words and numbers: what readers and writers of every format share."""
