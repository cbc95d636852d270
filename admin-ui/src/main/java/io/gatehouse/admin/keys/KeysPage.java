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

    public List<SharedKey> getShared() {
        return shared;
    }
}
