from soilapp.cli import main

main(prog_name="soilapp")
