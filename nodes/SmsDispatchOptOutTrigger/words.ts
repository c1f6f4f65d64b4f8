// The opt-out page's words, in the languages in which a texted STOP is understood.
export type Page = 'ask' | 'done' | 'unknown' | 'busy';

type Words = Record<Page, [title: string, text: string]> & { button: string };

export const WORDS: Record<string, Words> = {
	en: {
		button: 'Stop the messages',
		ask: [
			'Stop these text messages?',
			'Press the button to get no more texts from the sender of this link. To keep getting them, close this page.',
		],
		done: [
			'You have opted out',
			'You will get no more texts from this sender. If you change your mind, tell the sender.',
		],
		unknown: [
			'This link does not work',
			'Open the whole link from your text message, or ask the sender to stop the messages.',
		],
		busy: ['Please try again', 'That did not work just now. Open the link again in a few minutes.'],
	},
	fr: {
		button: 'Arrêter les messages',
		ask: [
			'Ne plus recevoir ces SMS ?',
			'Appuyez sur le bouton pour ne plus recevoir de SMS de cet expéditeur. Sinon, fermez cette page.',
		],
		done: [
			'Désinscription confirmée',
			'Vous ne recevrez plus de SMS de cet expéditeur. Si vous changez d’avis, dites-le-lui.',
		],
		unknown: [
			'Ce lien ne fonctionne pas',
			'Ouvrez le lien complet de votre SMS, ou demandez à l’expéditeur d’arrêter les messages.',
		],
		busy: ['Veuillez réessayer', 'Cela n’a pas fonctionné. Rouvrez le lien dans quelques minutes.'],
	},
	es: {
		button: 'Dejar de recibir mensajes',
		ask: [
			'¿Dejar de recibir estos SMS?',
			'Pulse el botón para no recibir más SMS de este remitente. Si no, cierre esta página.',
		],
		done: [
			'Se ha dado de baja',
			'No recibirá más SMS de este remitente. Si cambia de opinión, avísele.',
		],
		unknown: [
			'Este enlace no funciona',
			'Abra el enlace completo de su SMS, o pida al remitente que deje de enviarle mensajes.',
		],
		busy: ['Inténtelo de nuevo', 'No ha funcionado. Vuelva a abrir el enlace en unos minutos.'],
	},
	pt: {
		button: 'Parar as mensagens',
		ask: [
			'Deixar de receber estes SMS?',
			'Toque no botão para não receber mais SMS deste remetente. Caso contrário, feche esta página.',
		],
		done: [
			'Cancelamento confirmado',
			'Não receberá mais SMS deste remetente. Se mudar de ideia, avise o remetente.',
		],
		unknown: [
			'Este link não funciona',
			'Abra o link completo do seu SMS, ou peça ao remetente que pare as mensagens.',
		],
		busy: ['Tente novamente', 'Não funcionou. Abra o link novamente daqui a alguns minutos.'],
	},
	zh: {
		button: '退订',
		ask: [
			'要退订这些短信吗？',
			'点击按钮后，您将不再收到该发送方的短信。如需继续接收，请关闭本页。',
		],
		done: ['您已退订', '您将不再收到该发送方的短信。如需恢复，请联系发送方。'],
		unknown: ['链接无效', '请打开短信中的完整链接，或联系发送方退订。'],
		busy: ['请重试', '操作未成功，请几分钟后再打开链接。'],
	},
};
