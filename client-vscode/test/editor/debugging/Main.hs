double x = x + x

main = print (double 21)
