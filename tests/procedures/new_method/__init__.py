"""A method that soilapp has never heard of works everywhere, with no edit to the product.

The toy is a bar of paste that shrinks as it dries. It has a reading of its own, and two tins of the paste as parts.
`standard`, `procedure` and `pages` are the three packages of a real method, and `conftest` has its registry lines.
"""
