! The kernel does not say which signal it delivers, so each has an entry point of its own.

LAST_SIGNAL = 20
SIGNAL_ENTRY_SIZE = 3
SIG_IGN = 1

_signal:
	push bp
	mov bp,sp
	mov ax,4[bp]
	dec ax
	cmp ax,#LAST_SIGNAL
	jb .signal_known
	pop bp
	jmp __signal
.signal_known:
	push si
	mov si,ax
	shl si,#1
	mov cx,6[bp]
	push .signal_handlers[si]
	cmp cx,#SIG_IGN
	jbe .signal_set
	mov .signal_handlers[si],cx
	imul cx,ax,#SIGNAL_ENTRY_SIZE
	add cx,#.signal_entries
.signal_set:
	push cx
	push 4[bp]
	call __signal
	jc .signal_done
	cmp ax,#SIG_IGN
	jbe .signal_done
	mov ax,-4[bp]
.signal_done:
	mov si,-2[bp]
	leave
	ret
.signal_entries:
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
	call .signal_deliver
.signal_deliver:
	pusha
	push es
	cld
	mov bp,sp
	mov ax,18[bp]
	sub ax,#.signal_entries
	mov cl,#SIGNAL_ENTRY_SIZE
	div cl
	push ax
	mov bx,ax
	shl bx,#1
	call .signal_handlers-2[bx]
	pop ax
	pop es
	popa
	add sp,#2
	iret
.data
.signal_handlers:
	.blkw LAST_SIGNAL
