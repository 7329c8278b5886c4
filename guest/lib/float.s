! The floating-point arithmetic that bcc calls for. It keeps its operands as doubles on the processor's
! stack, the left one on top; a name ending in d or f takes its operand from the double or float at [BX].

! Like XENIX's compiler, this writes interrupts $F0 to $F7 for the escapes $D8 to $DF, and $F9 for wait,
! so that the kernel can run them with or without an 80287. An operation is its opcode and ModRM byte.
MACRO at_bx
	.byte $CD, $18 + (?1 >> 8), (?1 & $38) + 7
MEND
MACRO at_bp
	.byte $CD, $18 + (?1 >> 8), (?1 & $38) + $46, ?2
MEND
MACRO on_stack
	.byte $CD, $18 + (?1 >> 8), ?1 & $FF
MEND
MACRO finish
	.byte $CD, $F9
MEND
LOAD_FLOAT = $D900
STORE_FLOAT = $D918
LOAD_DOUBLE = $DD00
STORE_DOUBLE = $DD18
LOAD_INT64 = $DF28
STORE_INT64 = $DF38
LOAD_CONTROL = $D928
STORE_CONTROL = $D938
STORE_STATUS = $DD38
LOAD_ONE = $D9E8
LOAD_ZERO = $D9EE
CHANGE_SIGN = $D9E0
EXCHANGE = $D9C9
ADD_AND_POP = $DEC1
MULTIPLY_AND_POP = $DEC9
COMPARE_AND_POP_BOTH = $DED9
! These two take the top as their left operand.
SUBTRACT_AND_POP = $DEE1
DIVIDE_AND_POP = $DEF1
ROUND_TOWARD_ZERO = $0C00

! Moves the 80287's top to the processor's stack, beneath the return address.
push_result:
	sub sp,#8
	push bp
	mov bp,sp
	push 10[bp]
	pop 2[bp]
	at_bp(STORE_DOUBLE,4)
	finish
	pop bp
	ret

Fpushd:
	at_bx(LOAD_DOUBLE)
	jmp push_result

Fpushf:
	at_bx(LOAD_FLOAT)
	jmp push_result

Fpushc:
	cbw
	jmp Fpushi

Fpushuc:
	xor ah,ah
	jmp Fpushui

Fpushi:
Fpushs:
	push dx
	cwd
	call load_integer
	pop dx
	jmp push_result

Fpushui:
Fpushus:
	push dx
	xor dx,dx
	call load_integer
	pop dx
	jmp push_result

Fpushl:
	push dx
	mov dx,bx
	call load_integer
	pop dx
	jmp push_result

Fpushul:
	push dx
	mov dx,bx
	call load_unsigned
	pop dx
	jmp push_result

! Both load DX:AX.
load_unsigned:
	push #0
	push #0
	jmp .load_extended
load_integer:
	test dx,dx
	jns load_unsigned
	push #-1
	push #-1
.load_extended:
	push dx
	push ax
	push bp
	mov bp,sp
	at_bp(LOAD_INT64,2)
	finish
	pop bp
	add sp,#8
	ret

Fpulld:
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,4)
	at_bx(STORE_DOUBLE)
	finish
	pop bp
	ret #8

Fpullf:
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,4)
	at_bx(STORE_FLOAT)
	finish
	pop bp
	ret #8

! The first has its right operand in the 80287 already; the second has both on the stack, and drops one.
MACRO operate
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,4)
	on_stack(?1)
	at_bp(STORE_DOUBLE,4)
	finish
	pop bp
	ret
MEND
MACRO operate_on_two
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,12)
	at_bp(LOAD_DOUBLE,4)
	on_stack(?1)
	at_bp(STORE_DOUBLE,12)
	finish
	pop bp
	ret #8
MEND

Fadd:
	operate_on_two(ADD_AND_POP)

Faddd:
	at_bx(LOAD_DOUBLE)
	operate(ADD_AND_POP)

Faddf:
	at_bx(LOAD_FLOAT)
	operate(ADD_AND_POP)

Fsub:
	operate_on_two(SUBTRACT_AND_POP)

Fsubd:
	at_bx(LOAD_DOUBLE)
	operate(SUBTRACT_AND_POP)

Fsubf:
	at_bx(LOAD_FLOAT)
	operate(SUBTRACT_AND_POP)

Fmul:
	operate_on_two(MULTIPLY_AND_POP)

Fmuld:
	at_bx(LOAD_DOUBLE)
	operate(MULTIPLY_AND_POP)

Fmulf:
	at_bx(LOAD_FLOAT)
	operate(MULTIPLY_AND_POP)

Fdiv:
	operate_on_two(DIVIDE_AND_POP)

Fdivd:
	at_bx(LOAD_DOUBLE)
	operate(DIVIDE_AND_POP)

Fdivf:
	at_bx(LOAD_FLOAT)
	operate(DIVIDE_AND_POP)

Fnegd:
	at_bx(LOAD_DOUBLE)
	on_stack(CHANGE_SIGN)
	jmp push_result

Ftstd:
	on_stack(LOAD_ZERO)
	at_bx(LOAD_DOUBLE)
	jmp compare

Fcompd:
	at_bx(LOAD_DOUBLE)
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,4)
	call compare
	pop bp
	ret #8

Fnegf:
	at_bx(LOAD_FLOAT)
	on_stack(CHANGE_SIGN)
	jmp push_result

Ftstf:
	on_stack(LOAD_ZERO)
	at_bx(LOAD_FLOAT)
	jmp compare

Fcompf:
	at_bx(LOAD_FLOAT)
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,4)
	call compare
	pop bp
	ret #8

Fcomp:
	push bp
	mov bp,sp
	at_bp(LOAD_DOUBLE,12)
	at_bp(LOAD_DOUBLE,4)
	call compare
	pop bp
	ret #16

! Compares the 80287's top with what is under it, for a signed jump.
compare:
	push ax
	push bp
	mov bp,sp
	push ax
	on_stack(COMPARE_AND_POP_BOTH)
	at_bp(STORE_STATUS,-2)
	finish
	pop ax
	sahf
	mov al,#1
	je .compared
	mov al,#2
	ja .compared
	mov al,#0
.compared:
	cmp al,#1
	pop bp
	pop ax
	ret

! Adds the 80287's top to the number at [BX]. The second also pushes the old value.
MACRO step
	at_bx(?1)
	on_stack(ADD_AND_POP)
	at_bx(?2)
	finish
	ret
MEND
MACRO push_then_step
	at_bx(?1)
	on_stack(EXCHANGE)
	at_bx(?1)
	on_stack(ADD_AND_POP)
	at_bx(?2)
	jmp ?3
MEND

Fpreincd:
	on_stack(LOAD_ONE)
	step(LOAD_DOUBLE,STORE_DOUBLE)

Fpredecd:
	on_stack(LOAD_ONE)
	on_stack(CHANGE_SIGN)
	step(LOAD_DOUBLE,STORE_DOUBLE)

Fpostincd:
	on_stack(LOAD_ONE)
	push_then_step(LOAD_DOUBLE,STORE_DOUBLE,push_result)

Fpostdecd:
	on_stack(LOAD_ONE)
	on_stack(CHANGE_SIGN)
	push_then_step(LOAD_DOUBLE,STORE_DOUBLE,push_result)

Fpreincf:
	on_stack(LOAD_ONE)
	step(LOAD_FLOAT,STORE_FLOAT)

Fpredecf:
	on_stack(LOAD_ONE)
	on_stack(CHANGE_SIGN)
	step(LOAD_FLOAT,STORE_FLOAT)

Fpostincf:
	on_stack(LOAD_ONE)
	push_then_step(LOAD_FLOAT,STORE_FLOAT,push_float)

Fpostdecf:
	on_stack(LOAD_ONE)
	on_stack(CHANGE_SIGN)
	push_then_step(LOAD_FLOAT,STORE_FLOAT,push_float)

! Pushes a float, in the first half of a double's room.
dtof:
	at_bx(LOAD_DOUBLE)
push_float:
	sub sp,#8
	push bp
	mov bp,sp
	push 10[bp]
	pop 2[bp]
	at_bp(STORE_FLOAT,4)
	finish
	pop bp
	ret

dtoc:
dtouc:
dtos:
dtous:
dtoi:
dtoui:
dtol:
dtoul:
	at_bx(LOAD_DOUBLE)
	jmp truncate

ftoc:
ftouc:
ftos:
ftous:
ftoi:
ftoui:
ftol:
ftoul:
	at_bx(LOAD_FLOAT)
	jmp truncate

! The 80287's top, as a long in BX:AX.
truncate:
	enter 12,0
	at_bp(STORE_CONTROL,-2)
	finish
	mov ax,-2[bp]
	or ax,#ROUND_TOWARD_ZERO
	mov -4[bp],ax
	at_bp(LOAD_CONTROL,-4)
	at_bp(STORE_INT64,-12)
	at_bp(LOAD_CONTROL,-2)
	finish
	mov ax,-12[bp]
	mov bx,-10[bp]
	leave
	ret

! double _same(double), for src/toolchain/rewrite/repairs.ts.
__same:
	mov bx,sp
	mov ax,2[bx]
	mov cx,6[bx]
	mov dx,8[bx]
	mov bx,4[bx]
	ret

! long _whole(double), for the same.
__whole:
	mov bx,sp
	add bx,#2
	call dtol
	mov dx,bx
	ret
