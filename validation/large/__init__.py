"""The paper's question at sizes up to 1025."""
