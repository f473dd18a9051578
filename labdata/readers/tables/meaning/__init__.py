"""What each column means, by its heading, its values and its neighbours."""
