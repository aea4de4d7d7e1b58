"""A book's outline as a Word document, and that as a PDF."""
