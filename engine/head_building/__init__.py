"""Choose views of a face, and build the person's own head from them."""
