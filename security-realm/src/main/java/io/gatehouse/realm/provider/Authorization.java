package io.gatehouse.realm.provider;

import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.openid.connect.sdk.Nonce;

/**
 * One attempt to log in at a provider. Only the gateway may know it.
 *
 * @param startedAt in seconds since 1970
 * @param fresh whether the person must prove themselves anew, though the provider knows them
 */
public record Authorization(String redirectUri, String verifier, String nonce, long startedAt, boolean fresh) {
    public static Authorization begin(String redirectUri, long now, boolean fresh) {
        return new Authorization(redirectUri, new CodeVerifier().getValue(), new Nonce().getValue(), now, fresh);
    }

    public static Authorization decode(String text) {
        String[] parts = text.split(" ");
        return new Authorization(
                parts[0], parts[1], parts[2], Long.parseLong(parts[3]), Boolean.parseBoolean(parts[4]));
    }

    public String encode() {
        return redirectUri + " " + verifier + " " + nonce + " " + startedAt + " " + fresh;
    }

    @Override
    public String toString() {
        return "an attempt for " + redirectUri;
    }
}
