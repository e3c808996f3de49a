\ What INCLUDE loads for a source file of JForth's resident system: nothing, as its words are here already.
