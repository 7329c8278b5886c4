! Each paragraph in this folder is linked only if the program needs one of its labels.
! bcc's convention: arguments on the stack, results in AX, DX:AX or DX:CX:BX:AX; SI, DI and BP are kept.

JUMP_TO_SELF = $FEEB

! Linked first, so that neither a function nor a variable has the address NULL.
! The first 128 bytes of text are the gate, which the real kernel insists on: ten jumps (to the start,
! to a call, twice to stkgro, and six that are unused), and the int 5 at offset $17.
start:
	jmp .after_gate
gate:
	jmp .gate_trap
	jmp .gate_grow
	jmp .gate_grow
	.word JUMP_TO_SELF,JUMP_TO_SELF,JUMP_TO_SELF,JUMP_TO_SELF,JUMP_TO_SELF,JUMP_TO_SELF
.gate_grow:
	mov ax,#CALL_stkgro
.gate_trap:
	int 5
	jmp .gate_return
	.blkb $64
.gate_return:
	ret
.after_gate:
	mov bp,sp
	mov cx,[bp]
	lea bx,2[bp]
	mov si,cx
	shl si,#1
	lea ax,2[bx+si]
	mov [_environ],ax
	push ax
	push bx
	push cx
	xor bp,bp
	call _main
	push ax
	call _exit
.data
	.word 0,0

.data
_environ:
	.word 0

.data
_errno:
	.word 0

! Hides a constant from bcc, which divides wrongly by some.
.data
__zero:
	.word 0

_exit:
	call [exit_hook]
	jmp __exit

! stdio puts its own routine here when it first holds back output.
.data
exit_hook:
	.word .nothing_to_flush
.text
.nothing_to_flush:
	ret
