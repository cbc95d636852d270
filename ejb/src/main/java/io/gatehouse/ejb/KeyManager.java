package io.gatehouse.ejb;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.keys.KeyRing;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.security.cert.X509Certificate;
import java.util.List;

/** Holds the keys that all nodes share, and makes them at the first start. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class KeyManager {
    @EJB
    Installation installation;

    private List<Credential> signers;
    private SealingKey sessionKey;
    private SealingKey userDataKey;

    @PostConstruct
    void load() {
        KeyRing keys = installation.database().keys();
        signers = keys.signers();
        sessionKey = keys.dataKey("session-data");
        userDataKey = installation.database().userDataKey();
    }

    /** Signs tokens unless an assembler names another key. */
    public Credential signer() {
        return signers.get(0);
    }

    public List<X509Certificate> verifierCertificates() {
        return signers.stream().map(Credential::certificate).toList();
    }

    /** Seals session attributes, and keys the hashes of session identifiers. */
    public SealingKey sessionKey() {
        return sessionKey;
    }

    public SealingKey userDataKey() {
        return userDataKey;
    }
}
