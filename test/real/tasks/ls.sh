# Directories: made, listed, renamed, walked and removed.
mkdir top top/inner
echo 12345 >top/file; echo >top/.hidden; ln top/file top/inner/same
cp $IN/ledger top/fourteen_bytes_and_more
chmod 640 top/file
ls -a top | cat
ls top/inner | cat
ls -l top/file top/inner/same | awk '{ print $1, $2, $5, $NF }'
mv top/inner top/moved
(cd top/moved; pwd)
rmdir top/moved 2>/dev/null || echo not empty
rm -r top
ls | wc -l
