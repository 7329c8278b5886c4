cat >triple.asm <<'END'
_TEXT	segment byte public 'CODE'
	assume cs:_TEXT
	public _triple
_triple	proc near
	push bp
	mov bp, sp
	xor ax, ax
	rept 3
	add ax, [bp+4]
	endm
	pop bp
	ret
_triple	endp
_TEXT	ends
	end
END
masm -Mx triple.asm >/dev/null; echo status $?
sum triple.o; nm triple.o
