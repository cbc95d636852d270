package io.gatehouse.tokens;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;
import java.util.Map;

/** What the JWT signer and reader must agree on. */
final class JwtKeys {
    /** Registered claims by the fields that fill them. */
    static final Map<String, String> CLAIMS = Map.of("userid", "sub", "audience", "aud", "issuer", "iss");

    private JwtKeys() {}

    /** The key id is the RFC 7638 thumbprint. */
    static JWK of(PublicKey key) {
        try {
            return key instanceof ECPublicKey ec
                    ? new ECKey.Builder(Curve.forECParameterSpec(ec.getParams()), ec)
                            .keyUse(KeyUse.SIGNATURE)
                            .keyIDFromThumbprint()
                            .build()
                    : new RSAKey.Builder((RSAPublicKey) key)
                            .keyUse(KeyUse.SIGNATURE)
                            .keyIDFromThumbprint()
                            .build();
        } catch (JOSEException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** The usual one first. */
    static List<String> algorithms(PublicKey key) {
        if (key instanceof ECPublicKey ec) {
            return List.of("ES" + Math.min(512, ec.getParams().getOrder().bitLength()));
        }
        return List.of("RS256", "RS384", "RS512", "PS256", "PS384", "PS512");
    }
}
