package io.gatehouse.realm.passkey;

import java.time.Instant;
import java.util.Optional;

/**
 * A person's public key. The id, the handle and the credential are in URL-safe Base64.
 *
 * @param host the relying party, for which alone it works
 * @param handle what the authenticator calls the user
 * @param credential WebAuthn's attested credential data
 */
public record Passkey(
        String id,
        String user,
        String host,
        String handle,
        String credential,
        String name,
        long counter,
        boolean backedUp,
        Instant created,
        Optional<Instant> lastUsed) {}
