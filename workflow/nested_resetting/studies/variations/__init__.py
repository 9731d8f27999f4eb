"""Which of the paper's findings survive another motion, or another clock?

This study uses nothing but the interface that the studies of users have.
"""
