"""Which of the paper's findings survive another motion, another clock or another jump?

Apart from the independent check of its tables, this study uses nothing but the interface that the
studies of users have.
"""
