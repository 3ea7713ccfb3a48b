"""Read, write and draw diagrams and matrices. See docs/formats.md."""
