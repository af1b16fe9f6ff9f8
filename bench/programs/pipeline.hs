-- A chain of the library's list functions, in constant space.
size = 5000000

main = print (length (filter even (map (* 5) (takeWhile (<= size) (iterate (+ 1) 0)))))
