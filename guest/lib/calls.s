! The system calls whose C form is not simply the kernel's.

! AX names the call; the caller's first four argument words go in the registers.
call_kernel:
	push bp
	mov bp,sp
	push si
	push di
	mov bx,4[bp]
	mov cx,6[bp]
	mov si,8[bp]
	mov di,10[bp]
	call gate
	pop di
	pop si
	pop bp
	jmp call_result

! For calls that take a pointer to their arguments.
call_kernel_by_list:
	mov bx,sp
	add bx,#2
	call gate
	jmp call_result

! The kernel's second word goes in DX. Carry stays set after a failure.
call_result:
	mov dx,bx
	jnc .call_succeeded
	mov [_errno],ax
	mov ax,#-1
	cwd
.call_succeeded:
	ret

! long _trap(ax, bx, cx, si, di) makes any call, with exactly these registers.
__trap:
	push bp
	mov bp,sp
	push 12[bp]
	push 10[bp]
	push 8[bp]
	push 6[bp]
	mov ax,4[bp]
	call call_kernel
	leave
	ret

_fork:
	call __fork
	test dx,dx
	jnz .fork_parent
	xor ax,ax
.fork_parent:
	ret

_wait:
	call __wait
	jc .wait_done
	mov bx,sp
	mov bx,2[bx]
	test bx,bx
	jz .wait_done
	mov [bx],dx
.wait_done:
	ret

_pipe:
	call __pipe
	jc .pipe_done
	mov bx,sp
	mov bx,2[bx]
	mov [bx],ax
	mov 2[bx],dx
	xor ax,ax
.pipe_done:
	ret

_time:
	call __time
	mov bx,sp
	mov bx,2[bx]
	test bx,bx
	jz .time_done
	mov [bx],ax
	mov 2[bx],dx
.time_done:
	ret

_stime:
	push bp
	mov bp,sp
	mov bx,4[bp]
	push 2[bx]
	push [bx]
	call __stime
	leave
	ret

_getppid:
	call __getpid
	mov ax,dx
	ret

_geteuid:
	call __getuid
	mov ax,dx
	ret

_getegid:
	call __getgid
	mov ax,dx
	ret

_getpgrp:
	push #0
	call __setpgrp
	pop bx
	ret

_setpgrp:
	push #1
	call __setpgrp
	pop bx
	ret

DUP_TO_SECOND = $40

_dup2:
	mov bx,sp
	or word 2[bx],#DUP_TO_SECOND
	jmp __dup

! The kernel wants data, pid, address, request.
_ptrace:
	mov bx,sp
	mov ax,2[bx]
	xchg ax,8[bx]
	mov 2[bx],ax
	jmp __ptrace

! The kernel charges its own time to the text address that a fifth argument points at.
_profil:
	push bp
	mov bp,sp
	push #.profil_system_address
	push 10[bp]
	push 8[bp]
	push 6[bp]
	push 4[bp]
	call __profil
	leave
	ret
.data
.profil_system_address:
	.word gate

! System V has one call for these two, and so wants a selector.
_sdfree:
	push bp
	mov bp,sp
	push ds
	push 4[bp]
	call __sdfree
	leave
	ret

_shmdt:
	jmp __sdfree

BR_ARGSEG = 1

_sbrk:
	push bp
	mov bp,sp
	push ds
	mov ax,4[bp]
	cwd
	push dx
	push ax
	push #BR_ARGSEG
	call __brkctl
	leave
	ret

! Of the far pointer, the kernel wants only the selector.
_brkctl:
	mov bx,sp
	mov ax,10[bx]
	mov 8[bx],ax
	jmp __brkctl

_execv:
	push bp
	mov bp,sp
	push [_environ]
	push 6[bp]
	push 4[bp]
	call __execve
	leave
	ret

_execl:
	push bp
	mov bp,sp
	push [_environ]
	lea ax,6[bp]
	push ax
	push 4[bp]
	call __execve
	leave
	ret

_execle:
	push bp
	mov bp,sp
	lea bx,6[bp]
	mov ax,bx
.execle_next:
	add bx,#2
	cmp word -2[bx],#0
	jne .execle_next
	push [bx]
	push ax
	push 4[bp]
	call __execve
	leave
	ret

_execlp:
	push bp
	mov bp,sp
	lea ax,6[bp]
	push ax
	push 4[bp]
	call _execvp
	leave
	ret
