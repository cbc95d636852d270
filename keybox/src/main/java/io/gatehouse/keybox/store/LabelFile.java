package io.gatehouse.keybox.store;

/** The files of a label: {@code <label>_<content>.<format>}. */
enum LabelFile {
    REQUEST("request.pem", "pem", Secrecy.PUBLIC),
    NEW_KEY("newkey.pem", "pem", Secrecy.OWNER),
    NEW_KEY_DER("newkey.der", "der", Secrecy.OWNER),
    NEW_KEY_PKCS8("newkey.pkcs8", "pkcs8", Secrecy.OWNER),
    KEY("key.pem", "pem", Secrecy.ENCRYPTED),
    KEY_DER("key.der", "der", Secrecy.ENCRYPTED),
    KEY_PKCS8("key.pkcs8", "pkcs8", Secrecy.ENCRYPTED),
    RANDOM_KEY("key.bin", "pem", Secrecy.PLAIN),
    CERTIFICATE("certificate.pem", "pem", Secrecy.PUBLIC),
    CERTIFICATE_DER("certificate.der", "der", Secrecy.PUBLIC),
    CHAIN("chain.pem", "pem", Secrecy.PUBLIC),
    STORE("keystore.pem", "pem", Secrecy.ENCRYPTED),
    STORE_PKCS12("keystore.p12", "pkcs12", Secrecy.ENCRYPTED),
    STORE_JKS("keystore.jks", "jks", Secrecy.ENCRYPTED),
    GETTER("keypass", "pem", Secrecy.PLAIN),
    REVOKED("revoked.txt", "pem", Secrecy.PUBLIC),
    CRL("crl.pem", "pem", Secrecy.PUBLIC),
    CRL_DER("crl.der", "der", Secrecy.PUBLIC),
    CRL_LDIF("crl.ldif", "pem", Secrecy.PUBLIC);

    /** Whom {@code access} may let read a file. */
    enum Secrecy {
        PUBLIC,
        /** A group, or anybody. */
        ENCRYPTED,
        /** A group. */
        PLAIN,
        OWNER
    }

    final String ending;
    /** The entry of Formats without which it is not written. */
    final String format;

    final Secrecy secrecy;

    LabelFile(String ending, String format, Secrecy secrecy) {
        this.ending = "_" + ending;
        this.format = format;
        this.secrecy = secrecy;
    }
}
