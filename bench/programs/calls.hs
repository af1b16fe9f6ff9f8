calls :: Integer -> Integer
calls depth = if depth < 2 then 1 else calls (depth - 1) + calls (depth - 2) + 1

main :: IO ()
main = print (calls 27)
