package io.gatehouse.admin.keys;

import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.KeyAdmin;
import io.gatehouse.persistence.keys.KeyPurpose;
import io.gatehouse.persistence.keys.SharedKey;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The keys that all nodes share, and their rotation. */
@Named
@ViewScoped
public class KeysPage extends Page {
    @EJB
    KeyAdmin admin;

    private List<SharedKey> shared = List.of();

    @PostConstruct
    void load() {
        shared = admin.sharedKeys();
    }

    public void rotate(KeyPurpose purpose) {
        done("The new " + admin.rotate(purpose) + " is published. The nodes change over to it by themselves.");
    }

    public String title(KeyPurpose purpose) {
        return switch (purpose) {
            case SIGNING -> "Token signing";
            case URL -> "URL encryption";
            case SESSION -> "Session data";
            case TOTP -> "TOTP secrets";
        };
    }

    public String consequence(KeyPurpose purpose) {
        return switch (purpose) {
            case SIGNING ->
                "Back ends that trust a certificate file, and not jwks.json, need the new certificate before the nodes change over.";
            case URL -> "Links that have been handed out keep working for as long as the old key is accepted.";
            case SESSION -> "Nobody is logged out. The old key is kept until its sessions have ended.";
            case TOTP -> "Authenticators keep working. Their secrets are encrypted anew.";
        };
    }

    public List<SharedKey> getShared() {
        return shared;
    }
}
