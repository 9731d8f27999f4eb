scale: 1.0
offset: {data_file: offset.txt}
length: 2
scan: {scale: [1, 2], length: [3]}
