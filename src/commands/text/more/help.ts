export const HELP = `
A number may come before a key. Where it is marked *, the number is remembered.

space     The next screenful, or that many lines
z         The next screenful, of that many lines *
return    One more line, or a screenful of that many *
d, ^D     Scroll by 11 lines, or that many *
s, f      Skip that many lines, or screenfuls
/pattern  Search for a regular expression
n         Search for it again
'         Go back to where the last search began
=, :f     Show the line's number, or that and the file's name
:n, :p    Go on, or back, by that many files
!command  Run a command, in which % is the file and ! the last command
v         Edit the file with vi
^L        Draw the screen again
.         Repeat the last of these
q, Q      Leave

`;
