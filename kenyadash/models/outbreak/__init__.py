"""A new epidemic by place and age: KenyaCoV, after Brand et al. (2020).

Arrays are (places, ages), with time first where there is any. Day n covers the interval
(n − 1, n] and is at index n − 1; the outbreak is noticed at time 0.
"""
