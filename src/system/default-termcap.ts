/**
 * /etc/termcap when no XENIX tree supplies one: the console that xrun emulates, and the terminals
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
	:GS=\E[12m:GE=\E[10m:GH=D:GV=\063:G1=?:G2=Z:G3=@:G4=Y:GU=A:GD=B:GL=\064:GR=C:GC=E:
v1|vt100|vt102|vt220|a DEC terminal:\
	:co#80:li#24:am:xn:bs:ms:pt:\
	:cm=\E[%i%d;%dH:ho=\E[H:up=\E[A:do=\E[B:nd=\E[C:sr=\EM:\
	:cl=\E[H\E[J:cd=\E[J:ce=\E[K:\
	:so=\E[7m:se=\E[m:us=\E[4m:ue=\E[m:md=\E[1m:mr=\E[7m:me=\E[m:\
	:kb=\177:ku=\E[A:kd=\E[B:kr=\E[C:kl=\E[D:k1=\EOP:k2=\EOQ:k3=\EOR:k4=\EOS:\
	:GS=\E(0:GE=\E(B:GH=q:GV=x:G1=k:G2=l:G3=m:G4=j:GU=v:GD=w:GL=u:GR=t:GC=n:
xt|xterm|xterm-color|xterm-256color|xterm-kitty|xterm-ghostty|alacritty|foot|linux|an xterm:\
	:al=\E[L:dl=\E[M:dc=\E[P:im=\E[4h:ei=\E[4l:mi:\
	:kh=\E[H:HM=\E[H:EN=\E[F:PU=\E[5~:PD=\E[6~:tc=vt100:
sc|screen|screen-256color|tmux|tmux-256color|a terminal multiplexer:\
	:kh=\E[1~:HM=\E[1~:EN=\E[4~:al=\E[L:dl=\E[M:dc=\E[P:PU=\E[5~:PD=\E[6~:tc=vt100:
du|dumb|unknown|a terminal that can only print:\
	:co#80:am:
`;
