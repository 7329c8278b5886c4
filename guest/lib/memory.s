! bcc assigns structures with memcpy.
_memcpy:
	mov bx,sp
	mov ax,2[bx]
	jmp copy_arguments

! Takes memcpy's arguments, but copies to the room just above them.
pass_structure:
	mov bx,sp
	lea ax,8[bx]
	jmp copy_arguments

copy_arguments:
	push si
	push di
	push ds
	pop es
	mov di,ax
	mov si,4[bx]
	mov cx,6[bx]
	cld
	rep
	movsb
	pop di
	pop si
	ret

! long _far(pointer) gives the far form of a near pointer.
__far:
	mov bx,sp
	mov ax,2[bx]
	mov dx,ds
	ret

! _farcopy(long to, long from, count) reaches the segments that brkctl and shmat hand out.
__farcopy:
	push bp
	mov bp,sp
	push si
	push di
	push ds
	push es
	les di,4[bp]
	lds si,8[bp]
	mov cx,12[bp]
	cld
	rep
	movsb
	pop es
	pop ds
	pop di
	pop si
	pop bp
	ret
