-- Function calls and small arithmetic: counts the calls that it makes.
calls depth
  | depth <= 1 = 1
  | otherwise = 1 + calls (depth - 1) + calls (depth - 2)

size = 33

main = print (calls size)
