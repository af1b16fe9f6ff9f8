-- Takeuchi's function, whose arguments are all suspended calls.
takeuchi a b c
  | a > b = takeuchi (takeuchi (a - 1) b c) (takeuchi (b - 1) c a) (takeuchi (c - 1) a b)
  | otherwise = c

size = 9

main = print (takeuchi (3 * size) (2 * size) size)
