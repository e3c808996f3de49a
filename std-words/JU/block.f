\ The name that the glossary gives to JDEV:block.

include jdev:block
