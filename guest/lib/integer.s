! The integer arithmetic that bcc calls for. An int is in AX, with the second operand in BX.
! A long is in BX:AX, with the second operand at [DI], or a shift count in DI. CX, DX and DI are free.

idiv_u:
	xor dx,dx
	div bx
	ret

imod:
	cwd
	idiv bx
	mov ax,dx
	ret

imodu:
	xor dx,dx
	div bx
	mov ax,dx
	ret

laddl:
laddul:
	add ax,[di]
	adc bx,2[di]
	ret

lsubl:
lsubul:
	sub ax,[di]
	sbb bx,2[di]
	ret

landl:
landul:
	and ax,[di]
	and bx,2[di]
	ret

lorl:
lorul:
	or ax,[di]
	or bx,2[di]
	ret

leorl:
leorul:
	xor ax,[di]
	xor bx,2[di]
	ret

lcoml:
lcomul:
	not ax
	not bx
	ret

lnegl:
lnegul:
	neg bx
	neg ax
	sbb bx,#0
	ret

! These two work on the long at [BX].
lincl:
lincul:
	add word [bx],#1
	adc word 2[bx],#0
	ret

ldecl:
ldecul:
	sub word [bx],#1
	sbb word 2[bx],#0
	ret

! Sets the flags for signed and unsigned jumps alike. Low words are unsigned, so their order is restated.
lcmpl:
lcmpul:
	cmp bx,2[di]
	jne .lcmp_done
	cmp ax,[di]
	je .lcmp_done
	push ax
	sbb ax,ax
	add ax,ax
	add ax,#2
	cmp ax,#1
	pop ax
.lcmp_done:
	ret

ltstl:
ltstul:
	test bx,bx
	jnz .ltst_done
	test ax,ax
	jz .ltst_done
	inc bx
	mov bx,#0
.ltst_done:
	ret

lsll:
lslul:
	mov cx,di
	jcxz .lsl_done
.lsl_next:
	shl ax,#1
	rcl bx,#1
	loop .lsl_next
.lsl_done:
	ret

lsrl:
	mov cx,di
	jcxz .lsr_done
.lsr_next:
	sar bx,#1
	rcr ax,#1
	loop .lsr_next
.lsr_done:
	ret

lsrul:
	mov cx,di
	jcxz .lsru_done
.lsru_next:
	shr bx,#1
	rcr ax,#1
	loop .lsru_next
.lsru_done:
	ret

lmull:
lmulul:
	mov cx,ax
	mul word 2[di]
	xchg ax,bx
	mul word [di]
	add bx,ax
	mov ax,cx
	mul word [di]
	add bx,dx
	ret

ldivul:
	mov cx,[di]
	mov di,2[di]
	jmp divide_unsigned

lmodul:
	call ldivul
	mov ax,cx
	mov bx,di
	ret

ldivl:
	mov dx,bx
	xor dx,2[di]
	push dx
	call divide_magnitudes
	pop dx
	test dx,dx
	js lnegl
	ret

lmodl:
	push bx
	call divide_magnitudes
	mov ax,cx
	mov bx,di
	pop dx
	test dx,dx
	js lnegl
	ret

divide_magnitudes:
	mov cx,[di]
	mov di,2[di]
	test di,di
	jns .divisor_positive
	neg di
	neg cx
	sbb di,#0
.divisor_positive:
	test bx,bx
	jns .dividend_positive
	call lnegl
.dividend_positive:
	jmp divide_unsigned

! BX:AX by DI:CX. The quotient is left in BX:AX and the remainder in DI:CX.
divide_unsigned:
	xor dx,dx
	test di,di
	jnz .divide_by_bits
	xchg ax,bx
	div cx
	xchg ax,bx
	div cx
	mov cx,dx
	ret
! The quotient fits one word, so the high word starts as the remainder, which is kept in DX:BX.
.divide_by_bits:
	push si
	mov si,#16
.divide_next_bit:
	shl ax,#1
	rcl bx,#1
	rcl dx,#1
	cmp dx,di
	jne .divide_compared
	cmp bx,cx
.divide_compared:
	jb .divide_bit_done
	sub bx,cx
	sbb dx,di
	inc ax
.divide_bit_done:
	dec si
	jnz .divide_next_bit
	pop si
	mov cx,bx
	mov di,dx
	xor bx,bx
	ret
