"""Every change to what a collection holds. Each runs under the collection's lock."""
