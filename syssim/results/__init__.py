"""Tables, their store on disk, and statistics."""
