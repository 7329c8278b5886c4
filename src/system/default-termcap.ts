/**
 * /etc/termcap when no XENIX tree supplies one: the three terminals that xrun emulates, and those
 * that `--terminal raw` is likely to meet. The capitals are XENIX's line-drawing and key names.
 */
export const DEFAULT_TERMCAP = String.raw`xc|ansi|scoansi|console|the XENIX console:\
	:co#80:li#25:am:bs:ms:pt:eo:\
	:cm=\E[%i%d;%dH:ho=\E[H:up=\E[A:do=\E[B:dn=\E[B:nd=\E[C:bt=\E[Z:\
	:cl=\E[2J\E[H:cd=\E[J:ce=\E[K:al=\E[L:dl=\E[M:ic=\E[@:dc=\E[P:im=:ei=:\
	:sf=\E[S:sr=\E[T:so=\E[7m:se=\E[m:us=\E[4m:ue=\E[m:\
	:md=\E[1m:mb=\E[5m:mr=\E[7m:me=\E[m:CF=\E[=14;12C:CO=\E[=10;12C:\
	:kb=^H:ku=\E[A:kd=\E[B:kr=\E[C:kl=\E[D:kh=\E[H:\
	:HM=\E[H:EN=\E[F:PU=\E[I:PD=\E[G:RT=^J:\
	:k1=\E[M:k2=\E[N:k3=\E[O:k4=\E[P:k5=\E[Q:k6=\E[R:k7=\E[S:k8=\E[T:k9=\E[U:k0=\E[V:\
	:GS=\E[12m:GE=\E[10m:GH=D:GV=\063:G1=?:G2=Z:G3=@:G4=Y:GU=A:GD=B:GL=\064:GR=C:GC=E:\
	:PN=\E[5i:PS=\E[4i:po=\E[5i:pf=\E[4i:
v1|vt100|the DEC VT100:\
	:co#80:li#24:am:xn:bs:ms:pt:\
	:cm=\E[%i%d;%dH:ho=\E[H:up=\E[A:do=\E[B:nd=\E[C:sr=\EM:\
	:cs=\E[%i%d;%dr:sc=\E7:rc=\E8:\
	:cl=\E[H\E[J:cd=\E[J:ce=\E[K:\
	:so=\E[7m:se=\E[m:us=\E[4m:ue=\E[m:md=\E[1m:mb=\E[5m:mr=\E[7m:me=\E[m:\
	:kb=^H:kh=\E[H:ku=\E[A:kd=\E[B:kr=\E[C:kl=\E[D:k1=\EOP:k2=\EOQ:k3=\EOR:k4=\EOS:\
	:k5=\EOt:k6=\EOu:k7=\EOv:k8=\EOl:k9=\EOw:k0=\EOx:\
	:HM=\E[H:EN=\E[4~:PU=\E[5~:PD=\E[6~:PN=\E[5i:PS=\E[4i:po=\E[5i:pf=\E[4i:\
	:GS=\E(0:GE=\E(B:GH=q:GV=x:G1=k:G2=l:G3=m:G4=j:GU=v:GD=w:GL=u:GR=t:GC=n:
w6|wyse60|wy60|the Wyse 60:\
	:co#80:li#24:am:bs:bw:mi:ms:pt:\
	:cm=\E=%+ %+ :ho=\036:up=^K:do=^J:nd=^L:bt=\EI:sr=\Ej:\
	:cl=\E+:cd=\EY:ce=\ET:al=\EE:dl=\ER:dc=\EW:im=\Eq:ei=\Er:\
	:so=\EG4:se=\EG0:us=\EG8:ue=\EG0:mb=\EG2:mh=\EGp:mr=\EG4:me=\EG0:CF=\E\1400:CO=\E\1401:\
	:kb=^H:ku=^K:kd=^J:kr=^L:kl=^H:kh=\036:HM=\036:EN=\ET:PU=\EJ:PD=\EK:\
	:k1=^A@\r:k2=^AA\r:k3=^AB\r:k4=^AC\r:k5=^AD\r:k6=^AE\r:k7=^AF\r:k8=^AG\r:k9=^AH\r:k0=^AI\r:\
	:GS=\EH^B:GE=\EH^C:GH=z:GV=6:G1=3:G2=2:G3=1:G4=5:GU==:GD=0:GL=9:GR=4:GC=8:\
	:PN=\Ed#:PS=^T:po=\Ed#:pf=^T:
v2|vt102|vt220|a later DEC terminal:\
	:al=\E[L:dl=\E[M:kb=\177:k5=\E[15~:k6=\E[17~:k7=\E[18~:k8=\E[19~:k9=\E[20~:k0=\E[21~:tc=vt100:
xt|xterm|xterm-color|xterm-256color|xterm-kitty|xterm-ghostty|alacritty|foot|linux|rxvt|st|putty|an xterm:\
	:dc=\E[P:im=\E[4h:ei=\E[4l:mi:EN=\E[F:tc=vt220:
sc|screen|screen-256color|tmux|tmux-256color|a terminal multiplexer:\
	:kh=\E[1~:HM=\E[1~:dc=\E[P:tc=vt220:
du|dumb|unknown|a terminal that can only print:\
	:co#80:am:
`;
