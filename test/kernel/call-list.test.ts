import { expect, it } from 'vitest';
import { callNumbered, CALLS, callServing } from '../../src/syscalls/dispatch/table.js';

const MANUAL = `access acct alarm chdir chmod chown chroot chsize close creat creatsem dup dup2
  execl execv execle execve execlp execvp exit _exit fcntl fork getpid getpgrp getppid
  getuid geteuid getgid getegid ioctl kill link lock lockf locking lseek mknod mount nap nice open opensem
  pause pipe plock profil ptrace rdchk read sbrk brk brkctl sdenter sdleave sdget sdfree sdgetv sdwaitv
  setpgrp setuid setgid shutdn signal sigsem stat fstat stime sync time ftime times ulimit umask umount
  uname unlink ustat utime wait waitsem nbwaitsem write`;

const SYSTEM_V = `msgctl msgget msgsnd msgrcv semctl semget semop shmctl shmget shmat shmdt
  proctl execseg unexecseg uadmin`;

it.each(`${MANUAL} ${SYSTEM_V}`.split(/\s+/))('a trap reaches the call behind %s', (name) => {
  const call = CALLS[callServing(name)];
  expect(callNumbered(call.number)).toBe(call);
});

it('refuses a name that XENIX does not have', () => {
  expect(() => callServing('rename')).toThrow('no system call named "rename"');
});
