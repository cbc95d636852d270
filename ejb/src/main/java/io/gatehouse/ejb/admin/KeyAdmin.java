package io.gatehouse.ejb.admin;

import io.gatehouse.ejb.ExpiringCertificate;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.persistence.keys.KeyPurpose;
import io.gatehouse.persistence.keys.SharedKey;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.EJB;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.List;

/** The keys that all nodes share. No private key leaves it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class KeyAdmin extends AdminBean {

    @EJB
    KeyManager keys;

    @RolesAllowed({ADMIN, AUDITOR})
    public List<SharedKey> sharedKeys() {
        return keys.sharedKeys();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<ExpiringCertificate> expiringCertificates() {
        return keys.expiringCertificates();
    }

    public SharedKey rotate(KeyPurpose purpose) {
        SharedKey made = keys.rotate(purpose);
        audit("Rotated a key", made.toString(), "In use from " + made.usedFrom());
        return made;
    }
}
