"""The pages that every test has, whatever its method, with the tins and the weighing form."""
