"""The dynamics step by step: as text, an animation or a page."""
