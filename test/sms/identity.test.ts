import { phoneKey } from '../../nodes/sms/phone/identity';
import { reportedNumber } from '../../nodes/sms/phone/number';

test.each([
	['+541123456789', '+5491123456789'],
	['+5215512345678', '+525512345678'],
	['+551187654321', '+5511987654321'],
	['+22997123456', '+2290197123456'],
	['+22507123456', '+2250707123456'],
	['+22544123456', '+2250544123456'],
	['+23777123456', '+237677123456'],
])('%s and %s are one phone, also in a reply', (other, current) => {
	expect([phoneKey(other), phoneKey(current)]).toEqual([current, current]);
	expect(reportedNumber(other.slice(1))).toBe(current);
});

test.each(['+233245550101', '+551134567890', '+2252720123456'])('%s has one spelling', (to) => {
	expect([phoneKey(to), reportedNumber(to)]).toEqual([to, to]);
});
