"""What surrounds the bidding: the open call and its applications, questions, announcements and documents."""
