\ The smallest numbers are words in JForth, so they have tokens and mean the same in every base.

0 constant 0 ( -- 0 ) \ Zero.
1 constant 1 ( -- 1 ) \ One.
2 constant 2 ( -- 2 ) \ Two.
3 constant 3 ( -- 3 ) \ Three.
