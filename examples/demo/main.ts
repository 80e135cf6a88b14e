import './theme';
import './profile-form';
import './shop-card';
import './stock-table';
