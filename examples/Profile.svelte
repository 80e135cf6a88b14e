<!-- Every Bindable and view is a Svelte store as it is. -->
<script lang="ts">
  import type { Bindable } from 'bindable-ts';

  const { user }: { user: Bindable<{ name: string; address: { city: string } }> } = $props();
  const city = $derived(user.at('address.city'));
</script>

<label>Name <input bind:value={$user.name} /></label>
<label>City <input bind:value={$city} /></label>
<p>{$user.name} lives in {$city}.</p>
