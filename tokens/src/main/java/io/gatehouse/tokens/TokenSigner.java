package io.gatehouse.tokens;

/** Signs tokens with one key. */
public sealed interface TokenSigner permits SecTokenSigner, JwtSigner {

    /** The token, on one line of ASCII. */
    String sign(TokenContent content);
}
