"""Between the page and the engine. Private: nothing here is a promise to other programs."""
