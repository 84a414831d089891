"""The languages that pyparsing reads, `.map`, `.bcu` and `.proto`, and their printers."""
