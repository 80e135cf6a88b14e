// One property of an existing object follows a nested property of another, through plain assignments.

import { observe } from 'bindable-ts';

const customer = { name: 'Ada', address: { city: 'London' } };
const parcel = { destination: '' };

observe(customer).bind('address.city', parcel, 'destination');
console.log(parcel.destination);

customer.address.city = 'Paris';
console.log(parcel.destination);

// The binding follows the path, not the object that happened to be there.
customer.address = { city: 'Rome' };
console.log(parcel.destination);

customer.address.city = 'Oslo';
console.log(parcel.destination);
