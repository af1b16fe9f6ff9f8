"""`lazy` again, with closures instead of copying. Its counts equal the graph machine's."""
