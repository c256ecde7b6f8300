"""Typings as text: tables for people, and JSON for programs."""
