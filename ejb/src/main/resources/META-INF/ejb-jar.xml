<?xml version="1.0" encoding="UTF-8"?>
<ejb-jar xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/ejb-jar_4_0.xsd"
    version="4.0">
  <!-- These carry a message for the operator, and are no faults of a bean. -->
  <assembly-descriptor>
    <application-exception>
      <exception-class>io.gatehouse.config.diagnostic.InvalidValueException</exception-class>
    </application-exception>
    <application-exception>
      <exception-class>io.gatehouse.keybox.KeyboxException</exception-class>
    </application-exception>
    <application-exception>
      <exception-class>io.gatehouse.persistence.database.StoreUnavailableException</exception-class>
    </application-exception>
    <application-exception>
      <exception-class>io.gatehouse.realm.password.HashingGate$BusyException</exception-class>
    </application-exception>
  </assembly-descriptor>
</ejb-jar>
